"""Tables of facets or of edges: ``rows`` splits the text, ``header`` names the columns, ``ambiguities`` refuses."""
