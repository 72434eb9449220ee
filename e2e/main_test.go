// Package e2e tests Pinfeed as it is used: installed in a real cupsd, printing
// to simulated printers over real sockets and terminals.
package e2e

import (
	"testing"

	"pinfeed/internal/testbed"
)

func TestMain(m *testing.M) { testbed.Main(m) }
