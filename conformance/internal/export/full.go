//go:build !(js && slim)

package export

const slim = false
