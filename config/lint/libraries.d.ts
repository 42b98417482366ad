// The libraries that Page.java puts before the scripts.
declare const uPlot: any;
declare const cytoscape: any;
