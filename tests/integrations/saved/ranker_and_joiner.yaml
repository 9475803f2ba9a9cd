components:
  covering:
    init_parameters:
      continuation: null
      diversity: null
      embedder:
        init_parameters: {}
        type: tests.integrations.test_haystack.WordCounts
      k: 2
      lower_is_better: null
      method: auto
      metric: euclidean
      objective: null
      pin_top: true
      query_embedder:
        init_parameters: {}
        type: tests.integrations.test_haystack.QueryWordCounts
      rules: []
      score_range:
      - 0
      - 1
      seen: []
      sub_queries:
      - jet
      - - 0.0
        - 1.0
        - 0.0
        - 0.0
        - 0.0
        - 0.0
        - 0.0
        - 0.0
        - 0.0
        - 0.0
        - 0.0
      subtract_mean: false
      use_order: null
      use_text: false
    type: seqdiv.integrations.haystack.SeqdivRanker
  joiner:
    init_parameters:
      diversity: 0.6
      k: 3
      lower_is_better: false
      rules:
      - count: 1
        drop: true
        per: source
        rule: AtMost
        window: 3
      - count: 1
        first: 2
        of: fresh
        rule: AtLeast
      - costs: tokens
        limit: 900.0
        rule: Budget
      use_order: true
      weights:
      - 1
      - 2.5
    type: seqdiv.integrations.haystack.SeqdivJoiner
  ranker:
    init_parameters:
      continuation:
        probabilities:
        - 0.2
        - 0.9
        scores:
        - 0.1
        - 0.8
      diversity: 0.4
      embedder:
        init_parameters: {}
        type: tests.integrations.test_haystack.WordCounts
      k: 4
      lower_is_better: false
      method: auto
      metric: cosine
      objective: null
      pin_top: false
      query_embedder:
        init_parameters: {}
        type: tests.integrations.test_haystack.QueryWordCounts
      rules:
      - count: 1
        drop: true
        per: source
        rule: AtMost
        window: 3
      - count: 1
        first: 2
        of: fresh
        rule: AtLeast
      - at: 2
        item: '5'
        rule: Place
      - rule: MinScore
        score: 0.1
      - distance: 0.05
        rule: MinDistance
      - costs: tokens
        limit: 900.0
        rule: Budget
      score_range: null
      seen:
      - '1'
      sub_queries: []
      subtract_mean: false
      use_order: false
      use_text: false
    type: seqdiv.integrations.haystack.SeqdivRanker
connection_type_validation: true
connections: []
max_runs_per_component: 100
metadata: {}
