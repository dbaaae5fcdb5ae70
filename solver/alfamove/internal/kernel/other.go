package kernel

func vectorKernels() []Kernel { return nil }
