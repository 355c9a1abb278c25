"""In a Python that has UNO, lends the objects of one LibreOffice to office.py, a JSON line at a time."""

import json
import sys
import time

import uno
from com.sun.star.connection import NoConnectException

objects = []


def connect(pipe):
    resolver = uno.getComponentContext().ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(1200):
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.05)
    raise SystemExit("LibreOffice did not start")


def lent(value):
    if isinstance(value, uno.Enum):
        return value.value
    objects.append(value)
    return {"object": len(objects) - 1}


def taken(value):
    if isinstance(value, dict):
        return objects[value["object"]]
    return tuple(map(taken, value)) if isinstance(value, list) else value


OPERATIONS = {
    "get": getattr,
    "set": setattr,
    "item": lambda target, key: target[key],
    "list": list,
    "call": lambda target, *arguments: target(*arguments),
}

if __name__ == "__main__":
    objects += [uno, connect(sys.argv[1])]
    for line in sys.stdin:
        operation, *arguments = taken(json.loads(line))
        try:
            reply = json.dumps([None, OPERATIONS[operation](*arguments)], default=lent)
        except Exception as error:
            reply = json.dumps([repr(error), None])
        print(reply, flush=True)
