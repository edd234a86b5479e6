"""What a page says when the model has nothing for it to work on."""

import streamlit as st

from noisygate.model import Model
from noisygate.ui.core.mounting import panel


def stop_if_undrawn(model: Model) -> None:
    if not (model.reported_skills and model.questions):
        text = "This page needs at least one skill and one question."
        panel("empty", title="Draw your model first", text=text, page="draw", action="Go to Draw")
        st.stop()
