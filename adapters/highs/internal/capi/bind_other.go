//go:build !((linux || darwin) && (amd64 || arm64))

package capi

import "errors"

func bind(string, map[string]any) error {
	return errors.New("HiGHS loads only on 64-bit Linux and macOS")
}

func newCallback(any) uintptr { return 0 }
