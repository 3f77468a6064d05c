package main

import (
	"strings"

	"github.com/spf13/cobra"

	"example.com/mcptt/internal/core/setting"
)

// completeSetting completes KEY=VALUE after --set.
func completeSetting(_ *cobra.Command, _ []string, typed string) (words []cobra.Completion, _ cobra.ShellCompDirective) {
	if key, _, hasValue := strings.Cut(typed, "="); hasValue {
		form := setting.FormOf(key)
		if form.Kind == setting.Boolean {
			form.Words = append([]string{"true", "false"}, form.Words...)
		}
		for _, value := range form.Words {
			words = append(words, key+"="+value)
		}
		return words, cobra.ShellCompDirectiveNoFileComp
	}
	for _, e := range new(setting.Set).All() {
		if strings.HasPrefix(e.Key, typed) {
			words = append(words, cobra.CompletionWithDesc(e.Key+"=", e.About))
		}
	}
	return words, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}
