"""From rows under headings to a network. Every format that names its values takes this path."""
