"""Where the buttons' requests arrive on Windows, inside xlwings' server."""

import xlwings

from ssoa_xl.hosts.addin.session import Session
from ssoa_xl.hosts.excel.conversation import answer

_session = Session()


@xlwings.func
def exchange(request: str) -> str:
    return answer(_session, request)
