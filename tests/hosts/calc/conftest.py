import os

import pytest

from ssoa_xl.hosts.calc.installation import CalcInstallation
from ssoa_xl.hosts.calc.profile import find_program
from tests.hosts.calc.office import running, uno_python


@pytest.fixture(scope="session")
def program():
    if not uno_python():
        reason = "needs LibreOffice (libreoffice-calc, python3-uno, libreoffice-script-provider-python)"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
    return find_program()


@pytest.fixture(scope="session")
def _installed_office(program, tmp_path_factory):
    profile = tmp_path_factory.mktemp("profile") / "Zoë's profile"
    CalcInstallation(program, profile).install()
    with running(profile) as office:
        yield office


@pytest.fixture
def office(_installed_office):
    yield _installed_office
    _installed_office.close_all()
