"""`seqdiv serve`: `rerank` over HTTP, and a re-ranker that speaks the protocol of Cohere, Jina and vLLM."""
