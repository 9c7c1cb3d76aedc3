# A teacher changes these four lines. book/teachers.md explains them.
title: "Sizing aircraft spare parts"
department: ""
logo: ""
solutions: true

author: the authors of the course
copyright: "2026"

execute:
  execute_notebooks: force  # nbval does not compare pictures, so draw them afresh, unless fresh.py has them
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [deflist, dollarmath]

sphinx:
  extra_extensions: [sphinx-mathjax-offline]
  local_extensions:
    book.tools.assets: .
    book.tools.edition: .
    book.tools.exercises: .
    book.tools.formats: .
    book.tools.fresh: .
    book.tools.function_links: .
    book.tools.maths: .
    book.tools.notes: .
    book.tools.reference: .
    book.tools.report: .
    book.tools.run_button: .
    book.tools.search: .
    book.tools.theme: .
  config:
    include_patterns: ["book/*.md", "notebooks/[0-9][0-9]_*.ipynb", "notebooks/glossary.md", "notebooks/data/README.md"]
    html_static_path: [book/_static]
    html_css_files: [course.css]
    html_js_files: [course.js, download.js]
    html_show_copyright: false
    html_theme_options:
      navbar_persistent: []  # or the search box appears twice
      use_download_button: true
      home_page_in_toc: true
      footer_content_items: [extra-footer.html]
      extra_footer: Our text and code are under the MIT licence. The articles and the data belong to their authors.
    myst_heading_anchors: 3
    nb_merge_streams: true
    nb_execution_show_tb: true
    suppress_warnings:
      - mystnb.unknown_mime_type  # a slider is stored for JupyterLab as well as for the site
      - myst.header  # a heading out of order is a matter of style, which the site's tests check
