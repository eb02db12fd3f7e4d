"""A gate's reply as a JUnit report."""

from schemas.gate import GateReply
from schemas.release import Condition
from service.cli.formats.terminal import as_text
from service.cli.text import one_line
from service.wording.checklist import RULE, groups_under, headline, releases

COUNTS = {"tests": "testcase", "failures": "*/failure", "errors": "*/error", "skipped": "*/skipped"}


def as_junit(reply: GateReply) -> str:
    """A test for the verdict, each of several releases and each condition. Warnings are skipped tests."""
    # Imported late, to spare the other formats' start-up.
    from xml.etree import ElementTree

    suite = ElementTree.Element("testsuite", name="shipwhen")

    def add(name: str, outcome: str | None, message: str) -> ElementTree.Element:
        case = ElementTree.SubElement(suite, "testcase", classname="shipwhen", name=name)
        if outcome:
            ElementTree.SubElement(case, outcome, message=one_line(message)).text = one_line(message)
        return case

    verdict = add("verdict", None if reply.verdict == "release" else "failure", headline(reply))
    # Jenkins and GitLab read [[ATTACHMENT|path]] in this element as an order to attach a file.
    ElementTree.SubElement(verdict, "system-out").text = as_text(reply, details=True).replace("[[", "[ [")
    for each in releases(reply):
        outcome = None if each.verdict == "release" else "failure"
        add(f"release: {one_line(each.name or 'next')}", outcome, f"{each.headline} {each.next_step}")
    for code in dict.fromkeys(warning.code for warning in reply.warnings):
        messages = (warning.message for warning in reply.warnings if warning.code == code)
        add(f"warning: {one_line(code)}", "skipped", " ".join(messages))
    for condition in reply.conditions:
        # Closing up its spaces could give two rules one name.
        name = condition.name if condition.name.isprintable() else one_line(condition.name)
        add(name, _outcome(condition), _described(reply, condition))
    for attribute, path in COUNTS.items():
        suite.set(attribute, str(len(suite.findall(path))))
    root = ElementTree.Element("testsuites")
    root.append(suite)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'


def _described(reply: GateReply, condition: Condition) -> str:
    lists = (
        f"{group.title or 'Open'}: "
        + ", ".join(" ".join(filter(None, [each.key, each.title, each.url])) for each in group.issues)
        for group in groups_under(condition, reply)
    )
    return f"{condition.description} {'; '.join(lists)}".rstrip()


def _outcome(condition: Condition) -> str | None:
    if condition.status == "unknown":
        # CI systems count a skipped test as no failure, and a rule that cannot be judged never passes.
        return "error" if condition.name.startswith(RULE) else "skipped"
    return "failure" if condition.status == "failed" else None
