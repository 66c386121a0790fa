//go:build !unix

package store

func inheritOwner(string) error { return nil }
