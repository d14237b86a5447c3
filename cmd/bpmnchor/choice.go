package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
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
	flag := choice[T]{value: value}
	for _, v := range allowed {
		flag.names = append(flag.names, string(v))
	}
	cmd.Flags().Var(flag, name, fmt.Sprintf(usage, strings.Join(flag.names, ", ")))
	completions := cobra.FixedCompletions(flag.names, cobra.ShellCompDirectiveNoFileComp)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, completions))
}
