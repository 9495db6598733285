// Package num holds small scalar tools that the numerical packages share.
package num
