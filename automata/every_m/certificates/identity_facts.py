"""The certificate of an identity for every m: the facts that it rests on, each with its own proof."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from automata.every_m.certificates.json_form import Data, Fields, side_data
from automata.every_m.certificates.method import InnerProof, Method, read_inner_proof
from automata.every_m.certificates.walk_systems import ClosedForms, FormProof, closed_forms_data, read_closed_forms
from automata.every_m.sides import Side
from automata.language.affine import Affine
from automata.support.errors import InputError


@dataclass(frozen=True)
class IdentityCertificate:
    """Closed ``forms``, ``relations``, and the sides whose tilings are ``rows`` of metatiles.

    They give the identity for every m from the ``threshold`` on. A claim with no range holds from ``valid_from``.
    """

    threshold: int
    valid_from: Affine | None = None
    forms: tuple[FormProof, ...] = ()
    relations: tuple[InnerProof, ...] = ()
    rows: tuple[Side, ...] = ()

    def data(self) -> Data:
        forms = (
            {"side": side_data(proof.side)} | closed_forms_data(ClosedForms(self.threshold, (proof,)))
            for proof in self.forms
        )
        return {
            "threshold": self.threshold,
            "valid_from": None if self.valid_from is None else str(self.valid_from),
            "closed_forms": list(forms),
            "relations": [relation.data() for relation in self.relations],
            "rows": list(map(side_data, self.rows)),
        }


def read_identity_certificate(fields: Fields, methods: Sequence[Method[Any]]) -> IdentityCertificate:
    valid_from = None if fields.data.get("valid_from") is None else fields.formula("valid_from")
    if valid_from is not None and (valid_from.denominator > 1 or len(valid_from.terms) > 2):
        raise InputError('"valid_from" must be a formula in m that is whole at every m.')
    return IdentityCertificate(
        fields.integer("threshold"),
        valid_from,
        tuple(read_closed_forms(form, form.part("side").side()).proofs[0] for form in fields.parts("closed_forms")),
        tuple(read_inner_proof(relation, methods) for relation in fields.parts("relations")),
        tuple(row.side() for row in fields.parts("rows")),
    )
