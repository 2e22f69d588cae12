"""What all pages share: access, middleware, and telling a person about a form."""
