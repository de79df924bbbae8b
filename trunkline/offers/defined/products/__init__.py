"""An own offer's products as the `orders` package takes them: new services, changes and notices."""
