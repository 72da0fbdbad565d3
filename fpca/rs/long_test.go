//go:build long

package rs

const propertyCases = 500
