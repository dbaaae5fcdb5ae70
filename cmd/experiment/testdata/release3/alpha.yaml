slurm: {partition: trial, tasks_per_node: 2, setup: [sleep 1]}
