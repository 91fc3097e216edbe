local dates = require("@dates")
local journal = require("@journal")

return { reminder = journal.title() .. " is due; you began on " .. dates.today }
