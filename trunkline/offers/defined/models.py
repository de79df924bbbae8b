from trunkline.offers.defined.versions.models import OfferDraft, OfferVersion

__all__ = ["OfferDraft", "OfferVersion"]
