//go:build !linux

package shell

// bytesWaiting is the request FIONREAD of macOS and the BSDs.
const bytesWaiting = 0x4004667f
