"""Tables and pictures of a campaign's runs. Each section of the page is one module."""
