package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestStatusShowsTheMostRefusedClients(t *testing.T) {
	t.Parallel()
	l := upLab(t, "--nodes", "2", "--replicas", "0")
	const clients = 25
	for i := 1; i <= clients; i++ {
		commands := append([][]string{{"CLIENT", "SETNAME", fmt.Sprint("app-", i)}}, slices.Repeat([][]string{{"GET", "foo"}}, i)...)
		_, err := l.dial("1").Pipeline(t.Context(), commands)
		check(t, err)
	}
	_, table, _ := strings.Cut(l.run("status"), "CLUSTERDOWN\n")
	rows := strings.Split(strings.TrimSpace(table), "\n")
	if len(rows) != 11 || !strings.HasPrefix(rows[0], "app-25 ") || !strings.HasPrefix(rows[9], "app-16 ") || !strings.HasPrefix(rows[10], "and 15 more") {
		t.Errorf("the table is:\n%s", table)
	}
	if got := len(l.node("1").Refusals); got != clients {
		t.Errorf("--json has %d clients, want %d", got, clients)
	}
}
