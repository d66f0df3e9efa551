"""The translation server: Moses's XML-RPC interface over HTTP. See docs/server.md."""
