package daemon

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// build identifies the code that searches. The processor family is part of it, since floating point
// differs between them.
var build = sync.OnceValue(func() string {
	recorded := map[string]string{}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			recorded[setting.Key] = setting.Value
		}
	}
	code := "commit " + recorded["vcs.revision"]
	if recorded["vcs.modified"] != "false" {
		code = "executable " + executableHash()
	}
	return fmt.Sprintf("%s, %s, %s%s", code, runtime.Version(), runtime.GOARCH, recorded["GOAMD64"])
})

func executableHash() string {
	path, err := os.Executable()
	if err != nil {
		return "unknown"
	}
	file, err := os.Open(path)
	if err != nil {
		return "unknown"
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return "unknown"
	}
	return fmt.Sprintf("sha256:%x", hash.Sum(nil))
}
