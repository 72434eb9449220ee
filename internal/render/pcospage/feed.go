package pcospage

import "pinfeed/pcos"

// A thermal printer takes its feeds in steps, but moves by whole dots. The guides do not
// say whether it rounds or truncates, and with either the errors would add up down a receipt.

// fewestSure is the fewest dots that one feed gives in both ways.
const fewestSure = 8

func nearestDot(position pcos.Steps) int {
	return int((position*pcos.DotsPerInch + pcos.StepsPerInch/2) / pcos.StepsPerInch)
}

// appendDotFeed moves a thermal printer's paper by so many dots.
func appendDotFeed(dst []byte, dots int, spacing pcos.Steps) []byte {
	for dots > 0 {
		part := min(dots, pcos.DotsPerInch)
		for part > fewestSure && (nearestDot(stepsPast(part)) != part || part < dots && dots-part < fewestSure) {
			part--
		}
		switch feed := stepsPast(part); {
		case part < fewestSure:
			dst = pcos.AppendFeed(dst, pcos.Steps(part))
		case feed == spacing:
			dst = pcos.OpLineFeed.Append(dst)
		default:
			dst = pcos.AppendFeed(dst, feed)
		}
		dots -= part
	}
	return dst
}

// stepsPast returns the shortest feed that is no less than so many dots.
func stepsPast(dots int) pcos.Steps {
	return (pcos.Steps(dots)*pcos.StepsPerInch + pcos.DotsPerInch - 1) / pcos.DotsPerInch
}
