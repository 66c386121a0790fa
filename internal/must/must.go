// Package must lets tests use a result that cannot fail unless the test's own set-up is broken.
package must

// Get returns the value, or panics with the error.
func Get[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
