"""Small tables to start from."""

# Each loads as it stands, the advertisements after the requests.
TEMPLATES = {
    "breaks": "days,date,start,length\r\nMon-Fri,,08:20,2 min\r\n,2030-12-25,09:00,90 s\r\n",
    "requests": (
        "advertiser,first_day,last_day,days,from,to,programme,min_length,whole_spots,max_per_break,"
        "max_total,weight,category,cart,campaign,spots_per_week,promised\r\n"
        "Corner Bakery,2030-01-01,2030-03-31,Mon-Fri,06:00,10:00,,30 s,yes,1,5 min,1,Food,1001,Rolls,20,\r\n"
        "Corner Bakery,2030-01-01,2030-03-31,Sat Sun,08:00,12:00,,30 s,,,,,,,Rolls,,\r\n"
    ),
    "advertisements": (
        "advertiser,title,length,first_day,last_day,campaign,rotation,cart,script\r\n"
        "Corner Bakery,Fresh rolls,30 s,2030-01-01,2030-03-31,,2,1002,\r\n"
        "Corner Bakery,Open on Sundays,30 s,,,,1,,Corner Bakery now opens on Sundays from eight.\r\n"
    ),
    "programmes": "title,days,start,end\r\nBreakfast,Mon-Fri,06:00,10:00\r\nLate Jazz,Sat,22:00,01:00\r\n",
}
