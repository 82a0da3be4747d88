// Package yamlfile reads YAML within limits, and takes typed values from it with errors
// that name the file, the line and the key.
//
// A Document keeps the first error. After one, its values are all zero, so a reader
// takes what it needs and checks Err once.
package yamlfile
