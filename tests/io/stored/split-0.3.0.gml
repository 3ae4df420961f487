graph [
  multigraph 1
  node [
    id 0
    label "Zo&#235;"
    sex "f"
    input_label "a"
    community 1
  ]
  node [
    id 1
    label "007"
    sex "m"
    input_label "b"
    community 1
  ]
  node [
    id 2
    label "=A1"
    sex "f"
    input_label "c"
    community 1
  ]
  node [
    id 3
    label "Bo Lee"
    sex "m"
    input_label "d"
    community 0
  ]
  node [
    id 4
    label "NA"
    sex "f"
    input_label "e"
    community 0
  ]
  node [
    id 5
    label "#7"
    sex "m"
    input_label "f"
    community 0
  ]
  node [
    id 6
    label "alone"
    sex "f"
    input_label "g"
    community 0
  ]
  edge [
    source 0
    target 1
    key 0
    weight 2.5
  ]
  edge [
    source 0
    target 1
    key 3
    weight 1.0
  ]
  edge [
    source 0
    target 2
    key 2
    weight 1.0
  ]
  edge [
    source 1
    target 2
    key 1
    weight 1.0
  ]
  edge [
    source 2
    target 3
    key 4
    weight 0.5
  ]
  edge [
    source 3
    target 4
    key 5
    weight 2.0
  ]
  edge [
    source 3
    target 5
    key 7
    weight 2.0
  ]
  edge [
    source 4
    target 5
    key 6
    weight 2.0
  ]
]
