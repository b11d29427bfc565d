"""A web service that takes a case and gives its report. Run it with `uvicorn service:app`."""

from typing import Annotated, Any, Literal

from fastapi import Body, FastAPI, Request, Response
from fastapi.responses import JSONResponse

import ret670
from relaycore import InputError

WORD = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
MEDIA = {"json": "application/json", "html": "text/html", "docx": WORD}

app = FastAPI(title="RET670 settings")


@app.exception_handler(InputError)
def refuse(request: Request, error: InputError) -> Response:
    lang = "uk" if request.query_params.get("lang") == "uk" else "en"
    mistakes = [{"key": each.key, "message": each.render(lang)} for each in error.errors]
    return JSONResponse({"errors": mistakes}, status_code=400)


@app.post(
    "/calculate",
    openapi_extra={
        "requestBody": {"content": {MEDIA["json"]: {"schema": ret670.case_schema()}}},
        "responses": {"200": {"content": {MEDIA["json"]: {"schema": ret670.result_schema()}}}},
    },
)
def calculate(
    case: Annotated[dict[str, Any], Body()],
    format: Literal["json", "html", "docx"] = "json",
    lang: Literal["en", "uk"] = "en",
) -> Response:
    result = ret670.calculate(ret670.read_case(case))
    return Response(result.to_bytes(format, lang=lang), media_type=MEDIA[format])
