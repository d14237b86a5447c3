//go:build js && slim

package export

// slim is the build for the static site, which every visitor has to download.
const slim = true
