// Package collect has the few operations on lists and sets that package slices lacks. All keep the order of their
// input, since the same model must give the same bytes.
package collect

import (
	"cmp"
	"slices"
)

// AppendNew appends the items that the list does not hold yet. It searches the list, so it suits short ones.
func AppendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// Extended returns the list with one more item, in an array of its own, so that a list can be extended in many ways.
func Extended[S ~[]T, T any](list S, item T) S { return append(slices.Clip(list), item) }

// SortedBy returns a stably sorted copy.
func SortedBy[T any, K cmp.Ordered](list []T, key func(T) K) []T {
	return slices.SortedStableFunc(slices.Values(list), func(x, y T) int { return cmp.Compare(key(x), key(y)) })
}

// Filter returns a copy with the items to keep.
func Filter[T any](list []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(list), func(item T) bool { return !keep(item) })
}

// Remove deletes every occurrence of an item, in place.
func Remove[T comparable](list []T, item T) []T {
	return slices.DeleteFunc(list, func(other T) bool { return other == item })
}

// All tells whether every item has the property.
func All[T any](list []T, property func(T) bool) bool {
	for _, item := range list {
		if !property(item) {
			return false
		}
	}
	return true
}

// Find returns the first item with the property, or nil.
func Find[T any](list []*T, property func(*T) bool) *T {
	if at := slices.IndexFunc(list, property); at >= 0 {
		return list[at]
	}
	return nil
}
