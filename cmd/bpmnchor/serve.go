package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/bpmnchor/bpmnchor/cmd/internal/server"
	"github.com/bpmnchor/bpmnchor/conformance"
)

// defaultPort spells BPMN on a telephone.
const defaultPort = 2766

func (p *program) serveCommand() *cobra.Command {
	var port int
	cmd := &cobra.Command{
		Use:   "serve [DIR]",
		Short: "Show the models of a folder in the browser, and check each as it is saved",
		Long: lines(
			"Prints the address of a page that lists the models in a folder, by default the working folder. "+
				"The page shows the new",
			"result whenever a model is saved, and offers its choreography and its repair for download.",
			"",
			"Only this machine can reach the page, and no file is written. Ctrl-C ends the command.",
		),
		Example: lines(
			"  bpmnchor serve models",
			"  bpmnchor serve --together src/main/resources",
		),
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			folder := "."
			if len(args) > 0 {
				folder = args[0]
			}
			return p.serve(cmd, folder, port)
		},
	}
	p.addSearchFlags(cmd)
	cmd.Flags().BoolVar(&p.together, "together", false, "join the folder's files by the names of pools and messages")
	cmd.Flags().IntVar(&port, "port", 0,
		fmt.Sprintf("listen on port `n`, or with 0 on any (default: %d if it is free, else any)", defaultPort))
	return cmd
}

func (p *program) serve(cmd *cobra.Command, folder string, port int) error {
	if err := p.checkLimits(cmd); err != nil {
		return err
	}
	if !isFolder(conformance.File{Name: folder}) {
		return fmt.Errorf("%s is not a folder; name the folder that holds your models", folder)
	}
	options, err := p.serverOptions(folder)
	if err != nil {
		return err
	}
	pages, err := server.New(options)
	if err != nil {
		return err
	}
	defer pages.Close() //nolint:errcheck // the folder is only read
	listener, err := listen(cmd.Context(), port, cmd.Flags().Changed("port"))
	if err != nil {
		return err
	}
	fmt.Fprintf(p.stdout, "Open http://%s/ in your browser. Ctrl-C ends the server.\n", listener.Addr())
	p.runsUntilInterrupted = true
	return pages.Serve(cmd.Context(), listener)
}

// serverOptions reads the configuration that --config names. The server itself reads the folder's own, and nothing
// outside the folder is read unasked. If check would use another, the verdicts may differ, so that is said.
func (p *program) serverOptions(folder string) (options server.Options, err error) {
	options = server.Options{Folder: folder, Analysis: p.options, Together: p.together, KeepConfig: p.configFile != ""}
	if options.KeepConfig {
		p.say("using " + p.configFile + "; start again after a change to it")
		options.Analysis.Config, err = conformance.LoadConfig(conformance.File{Name: p.configFile})
		return options, err
	}
	nearest := conformance.FindConfig(folder)
	info, absent := os.Lstat(nearest)
	switch {
	case absent != nil:
	case nearest == filepath.Join(folder, conformance.ConfigName) && info.Mode().IsRegular():
		_, err = conformance.LoadConfig(conformance.File{Name: nearest}) // to report a fault in it at once
	default:
		p.say("warning: " + nearest + " lies outside the folder and is not used; name it with --config if it should be")
	}
	return options, err
}

func listen(ctx context.Context, port int, isChosen bool) (net.Listener, error) {
	if !isChosen {
		if listener, err := server.Listen(ctx, defaultPort); err == nil {
			return listener, nil
		}
	}
	listener, err := server.Listen(ctx, port)
	if err != nil {
		return nil, fmt.Errorf("%w; choose another port with --port", err)
	}
	return listener, nil
}
