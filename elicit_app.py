"""Start the app with: streamlit run elicit_app.py

Streamlit imports this file once, to find the server, and then runs it as a script for each change in a tab.
"""

import streamlit as st

if __name__ == "__main__":
    from noisygate.ui.app import run

    run()
else:
    from noisygate.ui.core.web_server import MIDDLEWARE, lifespan

    app = st.App(__file__, middleware=MIDDLEWARE, lifespan=lifespan)
