from django.forms.renderers import TemplatesSetting


class Renderer(TemplatesSetting):
    """Draws every form from the project's own templates."""

    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"
