package server

import (
	"cmp"
	"context"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
)

// Listen opens a port on the loopback interface. With 0 the system picks a free one.
func Listen(ctx context.Context, port int) (net.Listener, error) {
	return new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
}

// isFromOwnPage refuses what another site makes the browser send. Such a site may point its own name at this machine,
// which shows in Host, or use our address, which shows in Origin or Sec-Fetch-Site.
func isFromOwnPage(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	return namesThisServer(r) &&
		(origin == "" || origin == "http://"+r.Host) &&
		slices.Contains([]string{"", "none", "same-origin"}, r.Header.Get("Sec-Fetch-Site"))
}

func namesThisServer(r *http.Request) bool {
	local, known := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	named := url.URL{Host: r.Host}
	return known && cmp.Or(named.Port(), "80") == strconv.Itoa(local.Port) &&
		slices.Contains([]string{"127.0.0.1", "localhost"}, named.Hostname())
}

// protect keeps an answer from other sites and off the disk. The rest of the security policy stands in the page.
func protect(header http.Header) {
	header.Set("Content-Security-Policy", "frame-ancestors 'self'")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("Cross-Origin-Opener-Policy", "same-origin")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cache-Control", "no-store")
}
