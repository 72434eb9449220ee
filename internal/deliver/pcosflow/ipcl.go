package pcosflow

import (
	"bytes"
	"strconv"
	"strings"

	"pinfeed/pcos"
)

const (
	ipclLead    = "&%"
	longestIPCL = len("&%CP0850")
)

// ipclCodes gives, for IPCL codes, a command that matters to the dialog in the
// same way. Each d stands for a digit. Codes that ink count as text, and are left out.
var ipclCodes = map[pcos.Op]string{
	pcos.OpCut:           "FC PC",
	pcos.OpDrawer:        "D1 D2 BL",
	pcos.OpReturn:        "CR",
	pcos.OpLineFeed:      "LF FF VT FMddd FLdd",
	pcos.OpFeature:       "Yd YXddd",
	pcos.OpSelectPrinter: "PT GS",
	pcos.OpRelease:       "VO VC VS VB VR VE FR RP LR MW MN GE GW",
	pcos.OpPitch: "Fd Rd ST SG SR MA CA TF HV JL JC JR QT QU QL QS FS FD FH DH SH MU CU MO CO ME CE MI SP SB SE PF PO " +
		"SVddd RLddd SLdd SIdd PEdd BHdd BJdd ZCdd ZSdd ZVdd ZUdd ZWdd ZDdd ZPdd CPdddd",
}

// spelledCommand returns the IPCL command with which text starts, or the zero Command.
func spelledCommand(text []byte) pcos.Command {
	rest, found := bytes.CutPrefix(text, []byte(ipclLead))
	if !found {
		return pcos.Command{}
	}
	for op, codes := range ipclCodes {
		for code := range strings.FieldsSeq(codes) {
			letters := strings.TrimRight(code, "d")
			if len(rest) < len(code) || string(rest[:len(letters)]) != letters {
				continue
			}
			if n, err := strconv.ParseUint("0"+string(rest[len(letters):len(code)]), 10, 16); err == nil {
				return pcos.Command{Op: op, Bytes: text[:len(ipclLead)+len(code)], Params: []byte{byte(n)}}
			}
		}
	}
	return pcos.Command{}
}
