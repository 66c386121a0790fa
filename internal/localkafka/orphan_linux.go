package localkafka

import (
	"os/exec"
	"syscall"
)

// EndWithParent keeps a child process from outliving a test that timed out.
func EndWithParent(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}
