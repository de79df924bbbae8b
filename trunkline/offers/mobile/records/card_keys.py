def card_key(card: str) -> int:
    """How a SIM's number (+39...) or ICCID is stored: as a number, which is far quicker to join."""
    return int(card[3:]) if card.startswith("+") else -int(f"1{card[2:]}")


def card_of(key: int) -> str:
    return f"+39{key}" if key > 0 else f"89{str(key)[2:]}"
