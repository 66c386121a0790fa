//go:build (linux || darwin) && (amd64 || arm64)

package capi

import "github.com/ebitengine/purego"

// bind points each function variable at the library's symbol of that name.
func bind(path string, functions map[string]any) error {
	library, err := purego.Dlopen(path, purego.RTLD_NOW|purego.RTLD_LOCAL)
	if err != nil {
		return err
	}
	for name, function := range functions {
		symbol, err := purego.Dlsym(library, name)
		if err != nil {
			return err
		}
		purego.RegisterFunc(function, symbol)
	}
	return nil
}

func newCallback(function any) uintptr { return purego.NewCallback(function) }
