package main

import (
	"fmt"
	"os"
	"os/user"
	"strconv"
	"syscall"
)

// privilege is what the pcos backend keeps of root, which cupsd gives it because
// the user lp is not in the group of serial ports. It works as lp throughout. Root
// is held in reserve for opening the port, and only until a group will do instead.
type privilege struct {
	root      bool // held in reserve, or about to be
	renounced bool
	uid, gid  int
}

func newPrivilege(needed bool) *privilege {
	const nobody = 65534
	p := &privilege{root: os.Geteuid() == 0 && needed, uid: nobody, gid: nobody}
	if !p.root {
		return p
	}
	if lp, err := user.Lookup("lp"); err == nil {
		p.uid, _ = strconv.Atoi(lp.Uid)
		p.gid, _ = strconv.Atoi(lp.Gid)
	}
	return p
}

// lower becomes lp, for good if there is no device to open.
func (p *privilege) lower(forGood bool, groups ...int) error {
	if !p.root {
		return nil
	}
	reserve := 0
	if forGood {
		reserve = p.uid
	}
	err := syscall.Setgroups(append(groups, p.gid))
	if err == nil {
		err = syscall.Setresgid(p.gid, p.gid, p.gid)
	}
	if err == nil {
		err = syscall.Setresuid(p.uid, p.uid, reserve)
	}
	if err != nil {
		return fmt.Errorf("cannot give up root's rights (%w): make the backend executable for all, so that CUPS runs it as lp", err)
	}
	p.root, p.renounced = !forGood, forGood
	return nil
}

// openPort runs open with the rights that it needs.
func (p *privilege) openPort(path string, open func() error) error {
	if !p.root {
		return open()
	}
	if err := syscall.Setresuid(-1, 0, -1); err != nil {
		return fmt.Errorf("cannot regain the right to open the port (%w): release the job, which starts the backend anew", err)
	}
	openErr := open()
	const groupReadWrite = 0o060
	var stat syscall.Stat_t
	var groups []int
	if openErr == nil && syscall.Stat(path, &stat) == nil && stat.Mode&syscall.S_IFMT == syscall.S_IFCHR &&
		stat.Mode&groupReadWrite == groupReadWrite && stat.Gid != 0 {
		groups = []int{int(stat.Gid)}
	}
	if err := p.lower(groups != nil, groups...); err != nil {
		return err
	}
	return openErr
}
