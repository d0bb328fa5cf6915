"""Stored runs to figures and one offline HTML page."""
