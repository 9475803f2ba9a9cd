components:
  fitted:
    init_parameters:
      continuation:
        probabilities:
        - 0.2
        - 0.9
        scores:
        - 0.1
        - 0.8
      diversity: null
      embedder: null
      k: 4
      method: auto
      objective: sum
      pin_top: false
      score_range: null
      subtract_mean: true
      use_order: false
    type: seqdiv.integrations.haystack.SeqdivRanker
  ranker:
    init_parameters:
      continuation: large
      diversity: null
      embedder: null
      k: 3
      method: auto
      objective: novelty
      pin_top: true
      score_range: null
      subtract_mean: true
      use_order: false
    type: seqdiv.integrations.haystack.SeqdivRanker
connection_type_validation: true
connections: []
max_runs_per_component: 100
metadata: {}
