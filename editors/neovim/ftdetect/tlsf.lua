vim.filetype.add({ extension = { tlsf = "tlsf" } })
