package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// choice is the value of a flag that takes one of a fixed set of names.
type choice[T ~string] struct {
	value *T
	names []string
}

func (c choice[T]) String() string { return string(*c.value) }

// Type is the placeholder in the help: "--channels name".
func (c choice[T]) Type() string { return "name" }

func (c choice[T]) Set(name string) error {
	if !slices.Contains(c.names, name) {
		return errors.New("use " + strings.Join(c.names, ", "))
	}
	*c.value = T(name)
	return nil
}

// addChoiceFlag declares a flag with its completions. The allowed values take the place of the %s in usage.
func addChoiceFlag[T ~string](cmd *cobra.Command, value *T, name, usage string, allowed ...T) {
	names := stringsOf(allowed)
	addFlagWithNames(cmd, choice[T]{value: value, names: names}, name, usage, names)
}

func addFlagWithNames(cmd *cobra.Command, value pflag.Value, name, usage string, names []string) {
	cmd.Flags().Var(value, name, fmt.Sprintf(usage, strings.Join(names, ", ")))
	completions := cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, completions))
}

// choices is the value of a flag that takes several such names, with commas between them or one at a time.
type choices[T ~string] struct {
	values *[]T
	names  []string
}

func (c choices[T]) String() string { return strings.Join(stringsOf(*c.values), ",") }

func (c choices[T]) Type() string { return "names" }

func (c choices[T]) Set(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		var value T
		if err := (choice[T]{value: &value, names: c.names}).Set(strings.TrimSpace(name)); err != nil {
			return err
		}
		*c.values = append(*c.values, value)
	}
	return nil
}

// addChoicesFlag is addChoiceFlag for a flag that takes several values.
func addChoicesFlag[T ~string](cmd *cobra.Command, values *[]T, name, usage string, allowed ...T) {
	names := stringsOf(allowed)
	addFlagWithNames(cmd, choices[T]{values: values, names: names}, name, usage, names)
}

func stringsOf[T ~string](values []T) (names []string) {
	for _, value := range values {
		names = append(names, string(value))
	}
	return names
}
