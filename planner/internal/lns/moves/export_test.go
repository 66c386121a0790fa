package moves

var NeedOf = (*Context).needOf
