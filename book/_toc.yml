# The one list of the chapters. To leave a chapter out, delete its two lines; see book/teachers.md.
format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: notebooks/00_counting_failures
        title: 0. Counting failures
  - caption: The four articles
    chapters:
      - file: notebooks/01_stock_levels
        title: 1. Stock levels
      - file: notebooks/02_pool_and_cannibalization
        title: 2. Pool and cannibalization
      - file: notebooks/03_spares_kit
        title: 3. The spares kit
      - file: notebooks/04_life_limited_parts
        title: 4. Life-limited parts
  - caption: From records to a plan
    chapters:
      - file: notebooks/05_from_records_to_rates
        title: 5. From records to rates
      - file: notebooks/06_availability_at_least_cost
        title: 6. Availability at least cost
      - file: notebooks/07_your_own_fleet
        title: 7. Your own fleet
  - caption: Going further
    chapters:
      - file: notebooks/08_inside_the_optimiser
        title: 8. Inside the optimiser
      - file: notebooks/09_lumpy_demand
        title: 9. Lumpy demand
      - file: notebooks/10_a_fleet_in_service
        title: 10. A fleet in service
      - file: notebooks/11_depot_and_bases
        title: 11. Depot and bases
  - caption: On your own
    chapters:
      - file: notebooks/12_project
        title: 12. Project
  - caption: Reference
    chapters:
      - file: book/models
      - file: book/browser
      - file: book/report
      - file: notebooks/glossary
      - file: book/reference
      - file: book/formats
      - file: notebooks/data/README
      - file: book/speed
      - file: book/bibliography
      - file: book/teachers
      - file: book/maintainers
