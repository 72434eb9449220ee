package sample

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"image"
)

// Picture stretches a grey picture over a rectangle.
func (p *Page) Picture(x, y, width, height Points, picture *image.Gray) {
	var pixels bytes.Buffer
	packer := zlib.NewWriter(&pixels)
	_, _ = packer.Write(picture.Pix) // A Buffer does not fail.
	_ = packer.Close()
	fmt.Fprintf(&p.content, "q %.3f 0 0 %.3f %.3f %.3f cm BI /W %d /H %d /BPC 8 /CS /G /F [/AHx /Fl] ID %X> EI Q\n",
		width, height, x, p.size.Length-y-height, picture.Rect.Dx(), picture.Rect.Dy(), pixels.Bytes())
}
