// Package capi calls the HiGHS C API. HiGHS can crash or overrun its limits, and does not bear two
// solves at once, so only a child process uses this package.
package capi

import (
	"errors"
	"fmt"
	"unsafe"
)

// Library is a loaded libhighs. The C API's integers are 32 bits wide.
type Library struct {
	Version string

	create    func() uintptr
	destroy   func(highs uintptr)
	setBool   func(highs uintptr, option string, value int32) int32
	setInt    func(highs uintptr, option string, value int32) int32
	setDouble func(highs uintptr, option string, value float64) int32
	passMIP   func(highs uintptr, columns, rows, entries, format, sense int32, offset float64,
		cost, lower, upper, rowLower, rowUpper []float64, start, index []int32, value []float64, integer []int32) int32
	setSolution   func(highs uintptr, values, rowValues, duals, rowDuals []float64) int32
	getSolution   func(highs uintptr, values, duals, rowValues, rowDuals []float64) int32
	run           func(highs uintptr) int32
	modelStatus   func(highs uintptr) int32
	intInfo       func(highs uintptr, name string, value *int32) int32
	doubleInfo    func(highs uintptr, name string, value *float64) int32
	setCallback   func(highs, callback, data uintptr) int32
	startCallback func(highs uintptr, kind int32) int32
	callbackItem  func(data uintptr, name string) *float64

	// callback is made once, because callbacks are never freed. It calls onSolution.
	callback   uintptr
	onSolution func(data uintptr)
}

// Load opens a library by its path, or by a name that the system's loader knows.
func Load(path string) (*Library, error) {
	l := &Library{}
	var version func() string
	var integerSize func(highs uintptr) int32
	err := bind(path, map[string]any{
		"Highs_version": &version, "Highs_getSizeofHighsInt": &integerSize,
		"Highs_create": &l.create, "Highs_destroy": &l.destroy,
		"Highs_setBoolOptionValue": &l.setBool, "Highs_setIntOptionValue": &l.setInt,
		"Highs_setDoubleOptionValue": &l.setDouble, "Highs_passMip": &l.passMIP,
		"Highs_setSolution": &l.setSolution, "Highs_getSolution": &l.getSolution,
		"Highs_run": &l.run, "Highs_getModelStatus": &l.modelStatus,
		"Highs_getIntInfoValue": &l.intInfo, "Highs_getDoubleInfoValue": &l.doubleInfo,
		"Highs_setCallback": &l.setCallback, "Highs_startCallback": &l.startCallback,
		"Highs_getCallbackDataOutItem": &l.callbackItem,
	})
	if err != nil {
		return nil, err
	}
	highs := l.create()
	if highs == 0 {
		return nil, errors.New("HiGHS does not start")
	}
	defer l.destroy(highs)
	if size := integerSize(highs); uintptr(size) != unsafe.Sizeof(int32(0)) {
		return nil, fmt.Errorf("%s was built with %d-bit integers, not the usual 32", path, 8*size)
	}
	l.Version = version()
	l.callback = newCallback(func(_, _, data, _, _ uintptr) uintptr {
		l.onSolution(data)
		return 0
	})
	return l, nil
}
