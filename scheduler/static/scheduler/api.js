// Draws the API's description with Swagger UI, which django-ninja carries.
const main = document.querySelector("main");
SwaggerUIBundle({ domNode: main, url: main.dataset.description });
