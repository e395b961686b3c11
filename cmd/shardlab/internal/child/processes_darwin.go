package child

import "golang.org/x/sys/unix"

func processes() (all []process) {
	table, _ := unix.SysctlKinfoProcSlice("kern.proc.all")
	for _, row := range table {
		p := process{pid: int(row.Proc.P_pid), parent: int(row.Eproc.Ppid)}
		p.environment, _ = unix.SysctlRaw("kern.procargs2", p.pid)
		all = append(all, p)
	}
	return all
}
