// Package ipds speaks IBM's Intelligent Printer Data Stream: host commands,
// acknowledge replies, sense data, images, text, and the records that carry
// them over TCP.
//
// It follows the AFP Consortium's IPDS Reference (AFPC-0001-12) and the
// programmer manuals of the Printronix S828, Compuprint 4247 and IBM 6400.
// The TCP records have no public specification; their layout is inferred from
// published traces of an IBM host.
package ipds
