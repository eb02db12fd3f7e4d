"""/openapi.json, and Swagger UI at /docs with its files served from here rather than from a CDN."""

from importlib.resources import files

from fastapi import APIRouter, HTTPException, Response
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import FileResponse

from service.api.openapi import document

ASSETS = {
    "swagger-ui-bundle.js": "text/javascript",
    "swagger-ui.css": "text/css",
    "favicon-32x32.png": "image/png",
}

router = APIRouter()


# Not `async`, so that building the document, on the first call, happens off the event loop.
@router.get("/openapi.json")
def openapi() -> Response:
    return Response(document(), media_type="application/json")


@router.get("/docs")
async def page() -> Response:
    return get_swagger_ui_html(
        title="shipwhen API",
        openapi_url="openapi.json",
        swagger_js_url="docs/swagger-ui-bundle.js",
        swagger_css_url="docs/swagger-ui.css",
        swagger_favicon_url="docs/favicon-32x32.png",
        swagger_ui_parameters={"validatorUrl": None},
    )


@router.get("/docs/{name}")
async def asset(name: str) -> Response:
    if name not in ASSETS:
        raise HTTPException(404)
    return FileResponse(str(files("fastapi_swagger.resources") / name), media_type=ASSETS[name])
