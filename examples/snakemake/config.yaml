# Paths are relative to the directory that snakemake runs in.
reference: ../demo/reference.fa
samples:
  demo: ../demo/sample.fa
flags: --both-strands
