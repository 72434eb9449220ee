// Package pcos speaks the standard emulation of Ithaca PcOS receipt and slip printers.
//
// A PcOS stream is text mixed with commands: single control bytes, and sequences that begin
// with ESC. It has no framing of its own, so a reader has to know the length of every command.
// [Split] and [Scanner] do; [Op] names what they find.
//
// The facts come from the Series 90PLUS Programmer's Guide (PN 100-7586) and the guides of its
// siblings. None has been checked on hardware.
package pcos
