// Package version holds the release number that all three programs report.
package version

// Number is set by the linker in release builds.
var Number = "0.2.0"
