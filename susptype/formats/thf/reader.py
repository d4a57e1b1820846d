"""Reads a THF problem: its own statements, and what it includes."""

from __future__ import annotations

from susptype.formats.importer import Importer
from susptype.formats.module import Format, Module
from susptype.formats.thf import builtins
from susptype.formats.thf.definitions import define_all
from susptype.formats.thf.findings import Findings
from susptype.formats.thf.includes import Includes
from susptype.formats.thf.sharing import SharedIncludes
from susptype.formats.thf.statements import Statements
from susptype.support.errors import SusptypeError
from susptype.support.source import Source


def read(source: Source, loader: Importer) -> Module:
    module = Module(source.name, Format.THF)
    module.signature = builtins.signature().copy()
    findings = Findings(module, keeps_formulas=loader.wants_definitions())
    module.details = findings.statements
    includes = Includes(findings, loader)
    follow = includes.follow if findings.keeps_formulas else SharedIncludes(includes).follow
    try:
        for include in Statements(source, findings, counted=True).read_all():
            follow(include)
    except SusptypeError as error:
        findings.give_up(error)
    if findings.keeps_formulas:
        define_all(findings.statements, module.signature)
    return module
