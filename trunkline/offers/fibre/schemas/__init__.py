"""What a customer says on a bon de commande, and what is kept about it."""
