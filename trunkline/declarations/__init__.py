"""An offer in code as one declaration: checked at start-up, then handed to the packages below."""
