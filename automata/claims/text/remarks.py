"""What stands around a claim and claims nothing: credits, labels, comments and TeX's environments.

Only text of a known shape is removed, and none that has a sign of comparison. All else is left for the grammar,
which refuses what it cannot read.
"""

import re

from automata.language.spellings import plain_spelling

_DATE = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*\.?,? (?:\d{1,2},? )?\d{4}"
_ADDRESS = r"(?: ?\([^() ]*(?:\(AT\)|@)[^() ]*\))?"
_LINKED = r"(?<![\w)}])_[^\W\d_a-z][^_(){}=+*/^]{1,80}_(?!\w)"
_NAME_PART = r"(?:[^\W\d_a-z](?:[^\W\d_]|['’-])*\.?|van|von|de[nlr]?|d[aiu]|dos|l[ae]|and|&)"
_PLAIN = rf"[^\W\d_a-z](?:[^\W\d_]|['’-])*\.?(?:,? ?(?<![^\W\d_]){_NAME_PART}){{0,12}}{_ADDRESS}"
_SIGNED = rf"(?:{_LINKED}|{_PLAIN},? {_DATE})"
_EDITED = r"(?i:corrected|edited|simplified|adapted|added|rewritten|revised|conjectured|proved|proof|typo|from)\b"
# The rest of a credit may be any prose that sets no condition.
_PROSE = r"(?:(?!\b(?:except|unless|only|if)\b|\((?:with|for)\b)[^=<>\[\]])*"

_CREDITS = (
    r"^(?i:(?:conjectur\w+|empirical|contribution|comments?|formulas?|formulae) )*"
    rf"(?i:from|by) {_SIGNED}(?:{_DATE}|{_LINKED}|and|[, ])*:?",
    rf"(?:^| |(?<=\.))\[(?:{_EDITED}|(?={_PROSE}(?:{_LINKED}|{_DATE}))){_PROSE}\]",
    rf" \((?:From |{_EDITED} by )?{_SIGNED}(?:{_DATE}|[, ])*\)",
    rf"(?:- ?|(?<=\. ))(?:{_EDITED} (?:by )?)?{_SIGNED}{_PROSE}(?=$|\[|\((?:with|for)\b)",
    rf"(?<=\.) ?--? ?(?:[^\W\d_a-z](?![\d(_])|\S+\(AT\)){_PROSE}$",
    r"(?<=[\w)]) - (?:[^\W\d_a-z]\. ?|[^\W\d_a-z][^\W\d_]+ ){1,4}[^\W\d_a-z][^\W\d_]+\.?$",
)
_KINDS = r"formula|identity|recurrence|recursion|relation|form|theorem|lemma|corollary|proposition|conjecture"
_LABELS = (
    # The number of a formula in a list, which no one would write as a factor.
    r"^(?:\((?:[0-9]{1,2}[a-z]?|[ivx]{2,4}|i)\)|[0-9]{1,2}[.)]) (?=[A-Za-z\\]|[0-9(-][^ ])(?!mod\b)(?=.*=)",
    r"(?i)^(?:in general|more generally|generally|in particular|alternatively|furthermore|moreover|in fact|therefore"
    r"|note(?: that)?|it follows that|(?:the )?sequence satisfies|unreduced(?= g\.f))\b[:,]?",
    r"(?i)^(?:(?:some|other|more|further) )?(?:properties|identities|formulas|formulae|relations):$",
    r"(?i)[(\[](?:conjectur\w+|empirical(?:ly)?|proved)\.?[)\]]",
    rf"(?i)^(?:(?!for|if)[^\W\d_][\w'’-]+ ){{0,3}}(?:{_KINDS})(?: [0-9.]+)?:",
    rf"(?i)^(?:{_KINDS}) [0-9]+(?:\.[0-9]+)*\.(?= )",
    r"(?i)^(?:conjectur\w*|empirical\w*|apparently|it (?:appears|seems) that|proved)\b(?: formula)?[:,.]?",
    r"(?i)^(?:linear )?recurrence\b:?",
    r"^All of this is proved.*",
)
_DISPLAY = r"\\(?:begin|end)\{(?:equation|align|flalign|gather|multline|eqnarray|displaymath)\*?\}|(?<!\\)\\[\[\]]|\$\$"
_OPERATOR = r"[-+=*/]|\\(?:times|cdot)(?![a-z])"
_SPACING = r"(?:[\s&]|\{\}|\\[,;:! ]|\\q?quad|\\nonumber|\\notag)*"


def joined_environments(text: str) -> list[str]:
    r"""The lines of a text, where all of a TeX environment or display is one line and its comments are gone.

    >>> joined_environments("\\[ a = b % so\n+ c \\]\nd = e")
    ['\\[ a = b + c \\]', 'd = e']
    """
    lines: list[str] = []
    depth = 0
    in_dollars = False
    for line in text.splitlines():
        is_inside = depth > 0 or in_dollars
        if is_inside or re.search(r"\\begin\{|\\\[|\$", line):
            line = re.sub(r"(?<!\\)%(?![A-Z] ).*", "", line)
        if is_inside:
            lines[-1] = f"{lines[-1].rstrip()} {line}"
        else:
            lines.append(line)
        depth += len(re.findall(r"\\begin\{|(?<!\\)\\\[", line)) - len(re.findall(r"\\end\{|(?<!\\)\\\]", line))
        depth = max(depth, 0)
        if line.count("$$") % 2:
            in_dollars = not in_dollars
    return lines


def _punctuated(line: str) -> str:
    """TeX parts clauses by its layout, and the grammar needs a comma or a semicolon there."""

    def cases(found: re.Match[str]) -> str:
        return found[1].replace("\\\\", " ; ").replace("&", " , ")

    def between_formulas(mark: str, found: re.Match[str]) -> str:
        goes_on = re.search(rf"(?:{_OPERATOR}){_SPACING}$", line[max(0, found.start() - 40) : found.start()])
        return " " if goes_on or re.compile(rf"{_SPACING}(?:{_OPERATOR})").match(line, found.end()) else mark

    line = re.sub(
        r"(\\begin\{[a-z]+\*?\})\[(?:[^\[\]]|\[[^\[\]]*\])*\](?= ?(?:\\label|For|If|Let|\\\[|\\begin|\$))", r"\1", line
    )
    line = re.sub(r"\\substack ?\{((?:[^{}]|\{[^{}]*\})*)\}", lambda found: found[1].replace("\\\\", ","), line)
    line = re.sub(r"\\begin\{d?cases\}(.*?)\\end\{d?cases\}", cases, line)
    line = re.sub(r"\\\\(?:\[[0-9.]+[a-z]{2}\])?", lambda found: between_formulas(" ; ", found), line)
    line = re.sub(r"\\q?quad(?![a-z])", lambda found: between_formulas(" , ", found), line)
    return re.sub(_DISPLAY, " , ", line)


def bare(line: str) -> str:
    """A line in the plain spelling, without its credits, its labels and its last full stop.

    >>> bare("Conjecture: a(n) = 2^n for n ≥ 1. - _A. N. Other_, Jan 01 2019 [corrected by _Ann Author_]")
    'a(n) = 2^n for n >= 1'
    """
    line = re.sub(r"^\s*%[A-Z] A\d{6}|</?a\b[^<>]*>", "", line)
    if "\\" in line or "$$" in line:
        line = _punctuated(line)
    line = plain_spelling(line).lstrip(", ")
    # A fraction of many thousand terms has no credit in its middle, so only the ends of a long line are searched.
    head, middle, tail = (line[:2000], line[2000:-2000], line[-2000:]) if len(line) > 5000 else (line, "", "")
    line = f"{head}\0{tail}" if middle else head
    for pattern in (*_CREDITS, *_LABELS):
        line = re.sub(pattern, " ", line).strip()
    line = " ".join(line.replace("\0", middle).split())
    return re.sub(r"(?<!\.\.)\.$", "", line.rstrip(";, ")).strip(";, ")


def is_harmless(remark: str) -> bool:
    """Whether a remark in words can be passed over: it has no formula, and no word that could limit a claim.

    >>> is_harmless("similar to A088016"), is_harmless("except at first"), is_harmless("from 7 on")
    (True, False, False)
    """
    limiting = r"except|unless|if|for|only|when|where|with|offset|mod|even|odd|not|but|prime|shift\w*|\w*sign\w*"
    limiting += (
        r"|round\w*|nearest|up to|apart|after|from n|otherwise|leading|initial|first|n|false|wrong|times|plus|minus"
    )
    numbered = r"pp?|eqs?|eqn|page|theorem|identity|section|question|problem|exercise|vol|no|lemma|corollary"
    references = rf"A[0-9]{{6}}|\b(?:1[6-9]|20)[0-9]{{2}}\b|(?i:\b(?:{numbered})\.? ?[0-9.()]+)"
    rest = re.sub(rf"(?:holds )?for (?:A[0-9]{{6}}|{_DATE})|{references}", "", remark)
    return not re.search(rf"[=<>+*/^0-9]|(?i:(?<![\w-])(?:{limiting})(?![\w-]))|\w\(", rest)
